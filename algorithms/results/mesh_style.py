"""The style of a block model that is loaded as a mesh, with a stack of blocks under each face.

Left alone, QGIS colours such a mesh by the heights of its vertices, which says nothing of the result. So one of the
blocks' statistics is shown instead. QGIS calls each of those a dataset group.
"""

from __future__ import annotations

from qgis.core import (
    QgsColorRamp,
    QgsColorRampShader,
    QgsMeshDatasetIndex,
    QgsMeshLayer,
    QgsMeshMultiLevelsAveragingMethod,
    QgsMeshRendererScalarSettings,
)

_COLOUR_STEPS = 5  # in the legend; as many as condsim's ramps have colours
_NO_BAND = -1  # tells QGIS that the ramp is for no raster


def show_mesh(layer: QgsMeshLayer, statistic: str, ramp: QgsColorRamp) -> None:
    """Colour each face evenly by its uppermost block's value in the dataset group named `statistic`, such as "mean".

    The `ramp` runs from the least value in that group to the greatest.
    """
    groups_by_name = {
        layer.datasetGroupMetadata(QgsMeshDatasetIndex(group, 0)).name(): group
        for group in layer.datasetGroupsIndexes()
    }
    group = groups_by_name[statistic]
    metadata = layer.datasetGroupMetadata(QgsMeshDatasetIndex(group, 0))
    shader = QgsColorRampShader(metadata.minimum(), metadata.maximum(), ramp)
    shader.classifyColorRamp(_COLOUR_STEPS, _NO_BAND)

    settings = layer.rendererSettings()
    scalar_settings = settings.scalarSettings(group)
    scalar_settings.setClassificationMinimumMaximum(metadata.minimum(), metadata.maximum())
    scalar_settings.setColorRampShader(shader)
    # Choice 0 is no resampling. It goes by number, since its name is Python's `None` in some versions of QGIS.
    scalar_settings.setDataResamplingMethod(QgsMeshRendererScalarSettings.DataResamplingMethod(0))
    settings.setScalarSettings(group, scalar_settings)
    settings.setActiveScalarDatasetGroup(group)
    settings.setAveragingMethod(QgsMeshMultiLevelsAveragingMethod(1, True))  # level 1 alone, counted from the top
    layer.setRendererSettings(settings)
    layer.triggerRepaint()
