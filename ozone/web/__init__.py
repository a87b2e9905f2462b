"""The web service and the workbench. Start from `ozone serve`."""
