/** The namespace of RDF's own terms. */
export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/** The namespace of RDF Schema. */
export const RDFS = "http://www.w3.org/2000/01/rdf-schema#";

/** The namespace of the XML Schema datatypes. */
export const XSD = "http://www.w3.org/2001/XMLSchema#";
