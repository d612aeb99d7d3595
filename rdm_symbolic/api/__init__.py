"""The Python interface. Its public names are those that `rdm_symbolic` exports."""
