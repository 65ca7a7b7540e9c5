(in-package :mu-cl-resources)

(add-prefix "schema" "https://schema.org/")
(defparameter *include-count-in-paginated-responses* t)

(define-resource book ()
  :class (s-prefix "schema:Book")
  :properties `((:title :string ,(s-prefix "schema:name")))
  :has-one `((author :via ,(s-prefix "schema:author") :as "author"))
  :resource-base (s-url "https://example.org/books/")
  :features '(include-uri)
  :on-path "books")

(define-resource author ()
  :class (s-prefix "schema:Person")
  :properties `((:name :string ,(s-prefix "schema:name")))
  :has-many `((book :via ,(s-prefix "schema:author") :inverse t :as "books"))
  :resource-base (s-url "https://example.org/authors/")
  :on-path "authors")
