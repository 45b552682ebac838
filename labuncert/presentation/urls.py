from django.urls import path

from labuncert.presentation import views

app_name = "presentation"
urlpatterns = [
    path("selfcheck/", views.selfcheck, name="selfcheck"),
    path("selfcheck/pdf/", views.selfcheck_pdf, name="selfcheck-pdf"),
]
