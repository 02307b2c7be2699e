from .errors import CancelledError as CancelledError
from .errors import DownloadError as DownloadError
from .errors import InfeasibleError as InfeasibleError
from .errors import InputError as InputError
from .errors import PlannerError as PlannerError
from .errors import SolverError as SolverError
from .progress import Monitor as Monitor
from .progress import Progress as Progress
