"""JSON and YAML as text, for instances, plans and configs alike."""
