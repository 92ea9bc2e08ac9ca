import pytest

from brep.unary import build
from brep.unary.operation import UnsafeError


@pytest.fixture(params=["quick", "exact"])
def either_engine(request, monkeypatch):
    """Run as usual, and again with libigl alone."""

    def decline(*_):
        raise UnsafeError

    if request.param == "exact":
        monkeypatch.setattr(build, "quickly", decline)
