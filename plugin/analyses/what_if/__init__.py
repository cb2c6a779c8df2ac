"""One place, assessed again with other inputs."""
