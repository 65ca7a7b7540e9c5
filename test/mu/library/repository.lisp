(in-package :mu-cl-resources)
(add-prefix "ex" "https://example.org/vocab#")
