from django.urls import path

from labuncert.instruments.views import certificates, imports, register

app_name = "instruments"
urlpatterns = [
    path("", register.instrument_list, name="list"),
    path("register.csv", register.instrument_csv, name="csv"),
    path("import/", imports.choose_file, name="import"),
    path("import/list/", imports.import_list, name="import-list"),
    path("import/certificate/", imports.import_certificate, name="import-certificate"),
    path("<int:pk>/", register.instrument_detail, name="detail"),
    path("certificates/<int:pk>/", certificates.certificate_detail, name="certificate"),
    path("certificates/<int:pk>/scan/", certificates.scan, name="scan"),
]
