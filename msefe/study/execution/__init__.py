"""Running a study's cases on worker processes, and saving their answers."""
