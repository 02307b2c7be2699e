"""The bits of a network's ``edge_access``, ``edge_flags`` and ``node_flags``. Study files hold them."""

from planner.network.travel import PROFILES

# ``edge_access`` has two bits per profile: may go along the polyline, and may go against it.
FORWARD = {"drive": 1, "walk": 1 << 2, "bike": 1 << 4, "truck": 1 << 8}
BACKWARD = {profile: bit << 1 for profile, bit in FORWARD.items()}
ALL_FORWARD = sum(FORWARD.values())
ALL_BACKWARD = sum(BACKWARD.values())
# Shifted by this, a profile's bits are for a parking aisle or a driveway, used only to board a ferry.
BOARDING_SHIFTS = {"drive": 6, "truck": 2}
ACCESS_BITS = 12

# In ``edge_flags``, the profile may only start or end a trip there. In ``node_flags``, a barrier stops it.
# In ``ban_profiles``, the ban holds for it.
PROFILE_BIT = {profile: 1 << position for position, profile in enumerate(PROFILES)}
DISMOUNT = 1 << 6  # in ``edge_flags``: cyclists push
TIMED = 1 << 7  # in ``edge_flags``: its speed comes from a travel time, which holds any delays already
GATE = 1 << 6  # in ``node_flags``: those who may pass must stop first
