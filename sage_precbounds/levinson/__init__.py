"""An effective Levinson theorem: the coordinates of a solution, with their errors."""
