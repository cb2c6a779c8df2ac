"""Running an algorithm inside this process."""

from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback, QgsProject


class Feedback(QgsProcessingFeedback):
    def __init__(self, cancel_from=None):
        super().__init__()
        self.warnings, self.notes, self.shares = [], [], []
        self.progressChanged.connect(self.shares.append)
        if cancel_from == 0:
            self.cancel()
        elif cancel_from:
            self.progressChanged.connect(lambda share: share >= cancel_from and self.cancel())

    def pushWarning(self, warning):
        self.warnings.append(warning)

    def pushInfo(self, note):
        self.notes.append(note)


def run(algorithm, feedback=None, **parameters):
    if isinstance(algorithm, str):
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"dijktoets:{algorithm}")
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    assert algorithm.checkParameterValues(parameters, context) == (True, "")
    results, _ = algorithm.run(parameters, context, feedback or Feedback(), {}, False)
    return context.takeResultLayer(results["OUTPUT"]) if parameters.get("OUTPUT") == "memory:" else results


def column(layer, name):
    return [feature[name] for feature in layer.getFeatures()]
