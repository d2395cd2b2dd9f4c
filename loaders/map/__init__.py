"""From a record to a description of what it says, in terms that belong to no format."""
