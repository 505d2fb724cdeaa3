"""The slice methods, and the search for the critical surface.

ground                     the arrays that describe a section and its slices, and the terms used throughout
shapes, paths              a few parameters -> a trial shape -> a path that respects the section's boundaries
cutting, loading, layers   a path -> slices, with their weights, loads, strengths and the layers' forces
bends                      slices -> whether the mass can move round the surface's bends
methods                    slices -> a factor of safety
trials                     all of that for many surfaces in one compiled call
space, ranking, search     where to look, what counts as best, and the search itself, which uses `evolution`
required_forces            the force that each layer needs, for the tension map
"""
