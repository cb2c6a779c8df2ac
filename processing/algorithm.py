"""What all algorithms do alike. They declare their texts in English; this translates them."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
)

from ..plugin.columns import name_key
from ..plugin.environment import MissingPackage
from ..plugin.language import tr, tr_message
from ..plugin.problems import InputError, OutputError
from ..plugin.progress import Cancelled
from ..plugin.report.manual import FRONT_PAGE
from .help_pages import help_url
from .job import Job
from .parameters import Parameter

_GROUPS = {"prepare": "1 Prepare", "assess": "2 Assess", "tracks": "3 One track", "share": "4 Share"}


class Algorithm(QgsProcessingAlgorithm):
    identifier: str
    title: str
    group_id: str
    help: str
    page = FRONT_PAGE
    """Its page of the manual, as `name.md` or `name.md#heading`."""

    def declare(self) -> list[Parameter]:
        raise NotImplementedError

    def execute(self, job: Job) -> dict[str, Any]:
        raise NotImplementedError

    def name(self) -> str:
        return self.identifier

    def displayName(self) -> str:
        return tr_message(self.title)

    def groupId(self) -> str:
        return self.group_id

    def group(self) -> str:
        return tr(_GROUPS[self.group_id])

    def shortHelpString(self) -> str:
        return re.sub("(?<=<p>).*?(?=</p>)", lambda paragraph: tr(paragraph[0]), self.help)

    def helpUrl(self) -> str:
        return help_url(self.page)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        for parameter in self.declare():
            self.addParameter(_translated(parameter))

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        checked = self.with_choices_numbered(parameters)
        if isinstance(checked.get("DATA"), str) and Path(checked["DATA"]).is_dir():
            del checked["DATA"]  # QGIS has no parameter for 'a file or a folder'
        return super().checkParameterValues(checked, context)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        job = Job(self, self.with_choices_numbered(parameters), context, feedback or QgsProcessingFeedback())
        try:
            results = self.execute(job)
        except (InputError, OutputError, MissingPackage) as error:
            failure = tr_message(str(error))
        except Cancelled:
            failure = tr("Cancelled; nothing was written.")
        else:
            job.feedback.setProgress(100)
            return results
        finally:
            for message in job.problems.messages():
                job.feedback.pushWarning(tr_message(message))
            for line in job.last_lines:
                job.feedback.pushInfo(tr_message(line))
        raise QgsProcessingException(failure)  # outside the handlers, so that QGIS shows no traceback

    def with_choices_numbered(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Scripts may name a choice (FRAMEWORK=boi2023) as well as number it, in English whatever the language."""
        numbered = dict(parameters)
        for name, value in parameters.items():
            definition = self.parameterDefinition(name)
            if isinstance(definition, QgsProcessingParameterEnum) and isinstance(value, str):
                keys = [name_key(option) for option in definition.options()]
                spellings = (name_key(value), name_key(tr(value)), name_key(tr(value.lower())))
                numbered[name] = next((keys.index(each) for each in spellings if each in keys), value)
        return numbered


def _translated(parameter: Parameter) -> Parameter:
    parameter.setDescription(tr_message(parameter.description()))
    if isinstance(parameter, QgsProcessingParameterEnum):
        parameter.setOptions([tr(option) for option in parameter.options()])
    elif (
        isinstance(parameter, (QgsProcessingParameterFile, QgsProcessingParameterFileDestination))
        and parameter.fileFilter()
    ):
        parameter.setFileFilter(";;".join(map(tr, parameter.fileFilter().split(";;"))))
    return parameter
