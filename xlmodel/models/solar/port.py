from xlmodel.models.declared.base import DeclaredPort


class SolarPort(DeclaredPort):
    name = "solar"
    declared_in = "xlmodel.models.solar.model"


PORT = SolarPort()
