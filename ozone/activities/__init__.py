"""Activities, and the mixins that give them times, relations and resources."""
