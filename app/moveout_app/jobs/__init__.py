"""Work done off the GUI thread."""

from moveout_app.jobs.async_result import AsyncResult, Request
from moveout_app.jobs.task_queue import TaskQueue
from moveout_app.jobs.worker import CancelledError, Value, Worker, call_job
