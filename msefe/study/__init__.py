"""Many cases of one model: sweeps, solving for a value, sensitivity and reliability.

schema, case_table, resolved, checking, definition   the study file -> `Study`
cases, inputs, columns                               a case, the keys that it sets and the results that are kept of it
solve, sensitivity, reliability/                     the procedures, which choose the cases at each point of a study
plan                                                 `Study` -> cases, and searches that ask for cases
execution/                                           cases -> answers, each saved as it ends
findings                                             answers -> what the study found
"""
