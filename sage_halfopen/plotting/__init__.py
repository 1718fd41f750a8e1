"""Pictures. Importing a module of this folder loads Sage's plotting."""
