from xlmodel.models.declared.base import DeclaredPort


class SubstitutionPort(DeclaredPort):
    name = "substitution"
    declared_in = "xlmodel.models.substitution.model"


PORT = SubstitutionPort()
