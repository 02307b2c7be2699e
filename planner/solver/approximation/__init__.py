"""The algorithms of Guha, Meyerson and Munagala, "Improved Algorithms for Fault Tolerant Facility Location".

§2    the linear program                      ``benders/lp_relaxation``
§3    the structured fractional solution      ``filtering.structured``
§4.1  filtering and scaling                   ``filtering.filtered``
§4.2  rounding, steps A to E                  ``rounding``
§4.3  the random and the best α               ``alpha``
§4.4  greedy augmentation                     ``greedy_augmentation``

``methods`` puts them together as the four methods that a user can choose.
"""
