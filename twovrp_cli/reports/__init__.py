"""Tables, figures and pages: of one plan, and of a study's stored runs."""
