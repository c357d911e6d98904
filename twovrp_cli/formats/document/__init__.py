"""The keys of an instance, as JSON has them. Every reader makes such a document, and the model is built from it."""
