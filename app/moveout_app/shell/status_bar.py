"""The status bar: the readout, a running task, and whether the picks are on disk."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QToolButton

from moveout.runtime.compile_jobs import is_compiling
from moveout_app.jobs import TaskQueue
from moveout_app.widgets import label

_TICK_MS, _QUIET_TICKS = 200, 3


class StatusBar(QStatusBar):
    def __init__(self, tasks: TaskQueue) -> None:
        super().__init__(sizeGripEnabled=False)
        self._tasks = tasks
        self.readout, self.summary, self._task = label(), label(role="faint"), label()
        # Its text changes with every move of the mouse, and must not move the layout.
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.readout.setIndent(6)
        self._progress = QProgressBar(textVisible=False, maximum=100)
        self._progress.setFixedSize(160, 10)
        self.cancel = QToolButton(autoRaise=True)
        self.cancel.setText("Cancel")
        self.cancel.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.addWidget(self.readout, 1)
        self.compiling_label = label("Compiling for this computer, on first use only…", "aside")
        self.compiling_label.hide()
        # The compiler runs on any thread, and pauses between kernels.
        self._quiet_ticks, timer = _QUIET_TICKS, QTimer(self, interval=_TICK_MS)
        timer.timeout.connect(self._poll_compiler)
        timer.start()
        for widget in (self.compiling_label, self._task, self._progress, self.cancel, self.summary):
            self.addPermanentWidget(widget)
        self.setContentsMargins(0, 0, 6, 0)
        self.setFixedHeight(self.cancel.sizeHint().height() + 3)
        self.cancel.clicked.connect(tasks.cancel)
        tasks.changed.connect(self._show_task)
        tasks.progressed.connect(self._show_progress)
        self._show_task()

    def _show_task(self) -> None:
        self._task.setText(f"{self._tasks.label}…")
        self._progress.setValue(0)
        for widget in (self._task, self._progress, self.cancel):
            widget.setVisible(bool(self._tasks.label))

    def _poll_compiler(self) -> None:
        self._quiet_ticks = 0 if is_compiling() else self._quiet_ticks + 1
        self.compiling_label.setVisible(self._quiet_ticks < _QUIET_TICKS)

    def _show_progress(self, fraction: float) -> None:
        self._progress.setValue(round(100 * fraction))
