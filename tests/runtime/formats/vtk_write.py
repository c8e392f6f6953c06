"""Has VTK write one image in every way it can, into the given folder.

Prints the ids that each file was given, as JSON. Other arrays surround the ids,
as they do in real files.
"""

import itertools
import json
import os
import sys

from vtkmodules import vtkCommonCore as core
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkIOLegacy import vtkStructuredPointsWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

COUNT = 5 * 4 * 3
# The least id and the step between ids: each type's sign and width get used.
TYPES = {
    "SignedChar": (-100, 3),
    "UnsignedChar": (0, 4),
    "Short": (-30000, 1000),
    "UnsignedShort": (0, 1100),
    "Int": (-2000000000, 60000000),
    "UnsignedInt": (0, 30000000),
    "Long": (-70000, 3000),
    "LongLong": (-2000000000, 60000000),
    "UnsignedLongLong": (0, 30000000),
    "IdType": (0, 70000),
    "Float": (-5, 1000),
    "Double": (-5, 1000),
}


def make_array(kind, name, values, components=1):
    array = getattr(core, f"vtk{kind}Array")()
    array.SetName(name)
    array.SetNumberOfComponents(components)
    for value in values:
        array.InsertNextValue(value)
    return array


def make_image(kind, ids, on, role):
    image = vtkImageData()
    image.SetDimensions(*((6, 5, 4) if on == "cells" else (5, 4, 3)))
    image.SetSpacing(0.5, 0.25, 2)
    image.GetFieldData().AddArray(make_array("String", "notes", ["a b", "", "c" * 99]))
    data = image.GetCellData() if on == "cells" else image.GetPointData()
    flow = make_array("Float", "flow", range(3 * COUNT), 3)
    flow.SetComponentName(1, "across")
    flow.GetRange(-1)  # Leaves an information key to be written with the array.
    data.SetVectors(flow)
    data.AddArray(make_array("Double", "heat", [i + 0.5 for i in range(COUNT)]))
    getattr(data, role)(make_array(kind, "Korn Nr. ä", ids))
    data.AddArray(make_array("Bit", "mask", [i % 2 for i in range(COUNT)]))
    return image


class InPieces(VTKPythonAlgorithmBase):
    """Gives the part of an image that is asked for. Without it, each piece is the whole."""

    def __init__(self, image):
        super().__init__(nInputPorts=0, outputType="vtkImageData")
        self.image = image

    def RequestInformation(self, request, inputs, outputs):
        info = outputs.GetInformationObject(0)
        info.Set(Pipeline.WHOLE_EXTENT(), self.image.GetExtent(), 6)
        info.Set(self.CAN_PRODUCE_SUB_EXTENT(), 1)
        return 1

    def RequestData(self, request, inputs, outputs):
        part = vtkImageData.GetData(outputs)
        part.DeepCopy(self.image)
        part.Crop(outputs.GetInformationObject(0).Get(Pipeline.UPDATE_EXTENT()))
        return 1


def xml_writer(mode, zlib=True, header=32, order="LittleEndian"):
    writer = vtkXMLImageDataWriter()
    writer.SetDataMode({"ascii": writer.Ascii, "inline": writer.Binary}.get(mode, writer.Appended))
    writer.SetEncodeAppendedData(mode == "base64")
    writer.SetCompressorType(writer.ZLIB if zlib else writer.NONE)
    writer.SetBlockSize(80)  # Some types then end in a full block, some in a part.
    writer.SetHeaderType(header)
    getattr(writer, f"SetByteOrderTo{order}")()
    return writer


def legacy_writer(encoding):
    writer = vtkStructuredPointsWriter()
    getattr(writer, f"SetFileTypeTo{encoding}")()
    return writer


written = {}


def write(writer, name, kind="Int", on="cells", role="AddArray"):
    least, step = TYPES[kind]
    name = f"{kind}-{on}-{role}-{name}"
    written[name] = [least + step * (7 * i % COUNT) for i in range(COUNT)]
    image = make_image(kind, written[name], on, role)
    writer.SetInputData(image)
    if "pieces" in name:
        source = InPieces(image)
        writer.SetInputConnection(source.GetOutputPort())
    writer.SetFileName(os.path.join(sys.argv[1], name))
    assert writer.Write()


MODES = ["ascii", "inline", "raw", "base64"]
ORDERS = ["LittleEndian", "BigEndian"]
for options in itertools.product(MODES, [True, False], [32, 64], ORDERS):
    write(xml_writer(*options), "-".join(map(str, options)) + ".vti")
for kind, on in itertools.product(TYPES, ["cells", "points"]):
    write(xml_writer("ascii"), "ascii.vti", kind, on)
    for order in ORDERS:
        write(xml_writer("raw", order=order), f"{order}.vti", kind, on)
    for encoding, role in itertools.product(["ASCII", "Binary"], ["AddArray", "SetScalars"]):
        write(legacy_writer(encoding), f"{encoding}.vtk", kind, on, role)
for mode, on in itertools.product(MODES, ["cells", "points"]):
    writer = xml_writer(mode)
    writer.SetCompressorTypeToLZ4()
    write(writer, f"lz4-{mode}.vti", "Long", on)
    writer = xml_writer(mode)
    writer.SetNumberOfPieces(4)
    write(writer, f"repeats-{mode}.vti", "Int", on)
    write(writer, f"pieces-{mode}.vti", "Int", on)
print(json.dumps(written))
