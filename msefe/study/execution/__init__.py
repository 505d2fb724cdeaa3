"""Running a study's cases on worker processes, and saving their answers.

engine        submits a task for each case that has no answer yet
executors     run the tasks, here or on a dask cluster
worker_pool   starts, times and replaces the processes, each of which runs `worker`
store         the saved answers
"""
