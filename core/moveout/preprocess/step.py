"""What every preprocessing step is."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

from moveout.data import Axis, CmpIndex, Gather, Mask
from moveout.geometry.sorts import Sort
from moveout.settings import Settings
from moveout.settings.encoding import plain_fields


@dataclass(frozen=True)
class Step(Settings):
    """A process from one gather to another. Its fields are its settings.

    It is known by its module's name, which is how it is stored and what its option is called. The
    option takes the declared settings in their order, as in `--bandpass 10,60`, or `off`.
    """

    label: ClassVar[str] = ""
    """Names it in the list of steps."""
    has_option: ClassVar[bool] = True
    """Whether it can be set by numbers, on the command line and in a form."""
    example: ClassVar[str] = "on"
    """Of what its option takes."""
    words: ClassVar[tuple[str, ...]] = ()
    """What its option takes beside numbers, to have the settings found from the data."""
    varies_by_cmp: ClassVar[bool] = False
    """Whether it reads `gather.cdp`. If so, it gets other sorts of gather a CMP at a time."""
    is_gain: ClassVar[bool] = False

    @property
    def works_on(self) -> Sort | None:
        """The gathers that it must see whole. None if it takes each trace on its own."""
        return None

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

    Gathers are cached as they stand before the edits that can be left until last.
    """

    has_option = False

    def affected_since(self, other: Self, index: CmpIndex) -> Mask:
        """The CMPs on which this and `other` differ."""
        raise NotImplementedError
