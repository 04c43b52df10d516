"""What is done to the traces before they are scanned or stacked."""

from moveout.preprocess.demultiple import Demultiple
from moveout.preprocess.flow import Flow, GatherCache
from moveout.preprocess.kill import Kill
from moveout.preprocess.mute import Muting
from moveout.preprocess.remove_nmo import RemoveNmo
from moveout.preprocess.statics import Statics
from moveout.preprocess.step import Step
from moveout.preprocess.steps import STEPS, Preprocessing
