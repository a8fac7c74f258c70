"""The style of a block model's layered mesh."""

from __future__ import annotations

from qgis.core import (
    QgsColorRamp,
    QgsColorRampShader,
    QgsMeshDatasetIndex,
    QgsMeshLayer,
    QgsMeshMultiLevelsAveragingMethod,
    QgsMeshRendererScalarSettings,
)

_COLOUR_STEPS = 5


def show_mesh(layer: QgsMeshLayer, figure: str, ramp: QgsColorRamp) -> None:
    """Show a `figure` of the uppermost blocks, each in one colour. QGIS would show the heights of the vertices."""
    groups = {
        layer.datasetGroupMetadata(QgsMeshDatasetIndex(group, 0)).name(): group
        for group in layer.datasetGroupsIndexes()
    }
    group = groups[figure]
    metadata = layer.datasetGroupMetadata(QgsMeshDatasetIndex(group, 0))
    shader = QgsColorRampShader(metadata.minimum(), metadata.maximum(), ramp)
    shader.classifyColorRamp(_COLOUR_STEPS, -1)
    settings = layer.rendererSettings()
    scalars = settings.scalarSettings(group)
    scalars.setClassificationMinimumMaximum(metadata.minimum(), metadata.maximum())
    scalars.setColorRampShader(shader)
    # The first choice is no resampling. Its name is a word of Python's, and differs between versions of QGIS.
    scalars.setDataResamplingMethod(QgsMeshRendererScalarSettings.DataResamplingMethod(0))
    settings.setScalarSettings(group, scalars)
    settings.setActiveScalarDatasetGroup(group)
    settings.setAveragingMethod(QgsMeshMultiLevelsAveragingMethod(1, True))
    layer.setRendererSettings(settings)
    layer.triggerRepaint()
