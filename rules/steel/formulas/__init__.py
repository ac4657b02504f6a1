"""The clauses of the steel standards, as pure functions of SI numbers and sections."""
