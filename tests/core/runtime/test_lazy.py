from concurrent.futures import ThreadPoolExecutor

from moveout.runtime import cached_property


def test_a_property_may_wait_for_that_of_another_instance_on_another_thread():
    class Field:
        def __init__(self, inner):
            self.inner = inner

        @cached_property
        def depth(self):
            return 1 + thread.submit(lambda: self.inner.depth).result(5) if self.inner else 0

    with ThreadPoolExecutor(1) as thread:
        outer = Field(Field(None))
        assert outer.depth == 1
    assert vars(outer)["depth"] == 1
