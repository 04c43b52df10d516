"""What seismic data are made of: axes, units, gathers and the survey that indexes them."""

from moveout.data.along_line import AlongLine
from moveout.data.anisotropy import Thomsen
from moveout.data.arrays import ComplexSamples, Floats, Ints, Mask, Positions, Samples, TraceHeaders
from moveout.data.axis import Axis
from moveout.data.coordinates import Coordinates, Projection
from moveout.data.datum import Datum, FlatDatum
from moveout.data.frequency import dominant_frequency
from moveout.data.gather import Gather
from moveout.data.headers import HeaderColumns, scalar_factor
from moveout.data.horizon import Horizon
from moveout.data.index import CmpIndex
from moveout.data.inverted_field import InvertedField, Profile, Row
from moveout.data.mutes import InnerMutes, Mute, Mutes, TopMutes
from moveout.data.pick_set import PickSet, PickSets
from moveout.data.picks import Pick, VelocityFunction
from moveout.data.rounding import round_step, significant
from moveout.data.signal import signal_time
from moveout.data.station_statics import StationRow, StationStatics
from moveout.data.survey import Survey, per_survey
from moveout.data.time_unit import TimeUnit
from moveout.data.velocity_field import VelocityField
from moveout.data.well import Top, Well
