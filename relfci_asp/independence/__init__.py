"""Independence tests as the search sees them: questions in, answers out."""
