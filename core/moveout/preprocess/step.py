"""What every preprocessing step is."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

from moveout.data import Axis, CmpIndex, Gather, Mask
from moveout.settings import Settings
from moveout.settings.encoding import plain_fields


@dataclass(frozen=True)
class Step(Settings):
    """A process from one CMP gather to another. Its fields are its settings.

    It is known by its module's name, which is how it is stored and what its option is called. The
    option takes the declared settings in their order, as in `--bandpass 10,60`, or `off`.
    """

    label: ClassVar[str] = ""
    """For its switch in the form. A step without one has no option either."""
    example: ClassVar[str] = "on"
    """Of what its option takes."""

    def apply(self, gather: Gather) -> Gather:
        """A new gather, in which muted samples stay zero. `gather` is shared, and not changed."""
        raise NotImplementedError

    def check_against(self, time: Axis) -> None:
        """Refuse settings that do not suit traces sampled on `time`."""

    @classmethod
    def default_for(cls, time: Axis) -> Self:
        """What the form offers when the step is switched on."""
        return cls()

    @classmethod
    def name(cls) -> str:
        return cls.__module__.rpartition(".")[2]

    def __str__(self) -> str:
        """What it does, for the tool bar and for text headers. Empty if it does nothing."""
        return f"{self.label} ({self.describe()})" if self.declared() else self.label

    def to_plain(self) -> dict[str, Any]:
        return {"step": self.name(), **plain_fields(self)}


@dataclass(frozen=True)
class TraceEdit(Step):
    """A quick step that the user picks on gathers. With its defaults it does nothing.

    Gathers are cached as they stand before the edits that end the list.
    """

    def affected_since(self, other: Self, index: CmpIndex) -> Mask:
        """The CMPs on which this and `other` differ."""
        raise NotImplementedError
