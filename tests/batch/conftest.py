from tests.cli.conftest import planner, small

__all__ = ["planner", "small"]
