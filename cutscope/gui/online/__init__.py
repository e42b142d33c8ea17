"""The dialogs for downloading streets and choosing servers, and the loader of map tiles."""
