"""The methods ``auto`` and ``exact``. ``minimise`` runs the steps of docs/model.md, one function each."""
