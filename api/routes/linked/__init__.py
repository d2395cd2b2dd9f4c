"""The routes of linked data, SPARQL and OAI-PMH."""
