from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("labuncert.home.urls")),
    path("", include("labuncert.lab.urls")),
    path("", include("labuncert.presentation.urls")),
    path("instruments/", include("labuncert.instruments.urls")),
    path("methods/", include("labuncert.methods.urls")),
    path("runs/", include("labuncert.runs.urls")),
    path("reports/", include("labuncert.reports.urls")),
    path("admin/", admin.site.urls),
]
