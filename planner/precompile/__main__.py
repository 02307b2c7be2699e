"""python -m planner.precompile"""

from planner.precompile.background import compile_all

if __name__ == "__main__":
    compile_all()
