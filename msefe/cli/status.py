"""Exit statuses. 0 means that the command ran."""

CHECK_FAILED, BAD_INPUT, UNFINISHED = 1, 2, 3
INTERRUPTED = 130  # by Ctrl-C: 128 + SIGINT, as a shell gives it
