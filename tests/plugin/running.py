"""Running algorithms as Processing does, and making layers for them."""

import numpy as np
from environment import MEUSE
from oracle import read
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop

SAMPLES = f"delimitedtext://{(MEUSE / 'samples.csv').as_uri()}?xField=x&yField=y&crs=EPSG:28992"
ZINC = {"INPUT": SAMPLES, "FIELD": "zinc"}
QUICK = {"VARIOGRAM": "0.1 nugget + 0.9 spherical(900)", "REALIZATIONS": 3, "SEED": 1}
DIST, SOIL, AREA = (str(MEUSE / name) for name in ("dist.tif", "soil.tif", "area.geojson"))


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.notes, self.warnings, self.errors = [], [], []

    def pushInfo(self, text):
        self.notes.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)

    def reportError(self, text, fatal=False):
        self.errors.append(text)


class Runner:
    """Runs an algorithm on a worker thread, as the dialog does. `log` and `context` are those of the last run.

    An algorithm that has a SEED gets 1, unless another or `None` is given.
    """

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, name, log=None, **parameters):
        algorithm = QgsApplication.processingRegistry().algorithmById(f"condsim:{name}")
        self.log, self.context, loop, ended = log or Log(), QgsProcessingContext(), QEventLoop(), []
        self.context.setProject(QgsProject.instance())
        parameters = {
            key: str(value) if hasattr(value, "parent") and hasattr(value, "suffix") else value
            for key, value in parameters.items()
        }
        if algorithm.parameterDefinition("SEED"):
            parameters.setdefault("SEED", 1)
        accepted, reason = algorithm.checkParameterValues(parameters, self.context)
        if not accepted:
            raise QgsProcessingException(reason)
        task = QgsProcessingAlgRunnerTask(algorithm, parameters, self.context, self.log)
        task.executed.connect(lambda ok, results: (ended.extend([ok, results]), loop.quit()))
        QgsApplication.taskManager().addTask(task)
        loop.exec()
        if not ended[0]:
            raise QgsProcessingException("\n".join(self.log.errors))
        return ended[1]

    def stack(self, name="gsgs", **parameters):
        """The realizations of a quick run."""
        return read(self(name, **{**QUICK, "OUTPUT": self.folder / "stack.tif", **parameters})["OUTPUT"])

    def said(self, words):
        return any(words in line for line in self.log.notes + self.log.warnings)


def layer(uri, rows):
    """A memory layer of `rows`, each well-known text or `None` and then the attributes."""
    made = QgsVectorLayer(uri, "made", "memory")
    features = [QgsFeature(made.fields()) for _ in rows]
    for feature, (text, *attributes) in zip(features, rows):
        feature.setAttributes(attributes)
        if text:
            feature.setGeometry(QgsGeometry.fromWkt(text))
    assert made.dataProvider().addFeatures(features)[0]
    if "crs=" not in uri:
        made.setCrs(type(made.crs())())
    return made


def same(first, second, tolerance=0.0):
    return first.shape == second.shape and np.allclose(first, second, rtol=0, atol=tolerance, equal_nan=True)
