"""What all algorithms do alike."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
)

from ..plugin.columns import name_key
from ..plugin.environment import MissingPackage
from ..plugin.problems import InputError, OutputError
from ..plugin.progress import Cancelled
from .job import Job
from .parameters import Parameter

_GROUPS = {"prepare": "1 Prepare", "assess": "2 Assess", "tracks": "3 One track", "share": "4 Share"}


class Algorithm(QgsProcessingAlgorithm):
    identifier: str
    title: str
    group_id: str
    help: str

    def declare(self) -> list[Parameter]:
        raise NotImplementedError

    def execute(self, job: Job) -> dict[str, Any]:
        raise NotImplementedError

    def name(self) -> str:
        return self.identifier

    def displayName(self) -> str:
        return self.title

    def groupId(self) -> str:
        return self.group_id

    def group(self) -> str:
        return _GROUPS[self.group_id]

    def shortHelpString(self) -> str:
        return self.help

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in self.declare():
            self.addParameter(parameter)

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        checked = self._with_choices_numbered(parameters)
        if isinstance(checked.get("DATA"), str) and Path(checked["DATA"]).is_dir():
            del checked["DATA"]  # QGIS has no parameter for 'a file or a folder'
        return super().checkParameterValues(checked, context)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        job = Job(self, self._with_choices_numbered(parameters), context, feedback or QgsProcessingFeedback())
        try:
            results = self.execute(job)
        except (InputError, OutputError, MissingPackage) as error:
            failure = str(error)
        except Cancelled:
            failure = "Cancelled; nothing was written."
        else:
            job.feedback.setProgress(100)
            return results
        finally:
            for message in job.problems.messages():
                job.feedback.pushWarning(message)
        raise QgsProcessingException(failure)  # outside the handlers, so that QGIS shows no traceback

    def _with_choices_numbered(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Scripts may name a choice (FRAMEWORK=boi2023) as well as number it."""
        numbered = dict(parameters)
        for name, value in parameters.items():
            definition = self.parameterDefinition(name)
            if isinstance(definition, QgsProcessingParameterEnum) and isinstance(value, str):
                keys = [name_key(option) for option in definition.options()]
                numbered[name] = keys.index(name_key(value)) if name_key(value) in keys else value
        return numbered
