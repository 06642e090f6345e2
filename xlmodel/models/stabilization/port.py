from xlmodel.models.declared.base import DeclaredPort


class StabilizationPort(DeclaredPort):
    name = "stabilization"
    declared_in = "xlmodel.models.stabilization.model"


PORT = StabilizationPort()
