import tempfile

from django.http import FileResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from labuncert.lab.backup.write import write_backup
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role, role_required


@role_required(Role.ADMINISTRATOR)
def backup(request: SignedInRequest) -> HttpResponseBase:
    if request.method != "POST":
        return render(request, "lab/backup.html")
    file = tempfile.TemporaryFile()  # noqa: SIM115  # the response closes it once it is sent
    write_backup(file)
    file.seek(0)
    name = f"labuncert-{timezone.localtime():%Y-%m-%d-%H%M}.zip"
    return FileResponse(
        file, as_attachment=True, filename=name, headers={"Cache-Control": "no-store"}
    )
