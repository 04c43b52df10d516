"""What two measures, pick sets, folds or depth models give, side by side."""

from moveout.workflows.comparison.comparing import compare_velocities, side_choices
from moveout.workflows.comparison.result import Comparison
from moveout.workflows.comparison.sides import Reflectors
