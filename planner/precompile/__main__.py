"""python -m planner.precompile"""

from planner.precompile.background import compile_all, index_places

if __name__ == "__main__":
    index_places()
    compile_all()
