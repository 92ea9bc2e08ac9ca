"""The studio: the panels, put together."""

from typing import Any

from genesis import Derivation
from genesis.studio.desk import Desk
from genesis.studio.dialer import Dialer
from genesis.studio.files import FilePanel
from genesis.studio.looks import LookPanel
from genesis.studio.parameters import ParameterPanel
from genesis.studio.rules import RulePanel
from genesis.studio.server import LocalServer
from genesis.studio.timeline import Timeline


class Studio:
    """Serves a design until `close`, and owns it meanwhile. The `options` are those of `Derivation`."""

    def __init__(self, design: Derivation, port: int = 0, **options: Any) -> None:
        self.server = server = LocalServer(port)
        self.desk = desk = Desk(server, design, options)
        self.timeline = Timeline(desk)
        tabs = server.gui.add_tab_group()
        with tabs.add_tab("Rules"):
            self.rules = RulePanel(desk)
        with tabs.add_tab("Parameters"):
            self.parameters = ParameterPanel(desk)
            self.dialer = Dialer(desk, self.parameters.set)
        with tabs.add_tab("View"):
            looks = LookPanel(server, desk.canvas)
        with tabs.add_tab("Files"):
            self.files = FilePanel(desk)
        desk.refreshers += [panel.refresh for panel in (self.timeline, self.parameters, self.dialer, looks, self.rules)]
        desk.worker.submit(lambda: "Apply matches one by one, or press Run. Click a face to ask about it.")
        desk.worker.start()

    def close(self) -> None:
        self.desk.stop()
        self.desk.worker.close()
        self.server.stop()
