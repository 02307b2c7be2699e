"""The approximation algorithms of Guha, Meyerson and Munagala."""
