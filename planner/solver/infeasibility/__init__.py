"""Why a problem has no plan, and the least change that gives one."""
