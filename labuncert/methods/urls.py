from django.urls import path

from labuncert.methods.views import paste

app_name = "methods"
urlpatterns = [
    path("paste/", paste.paste, name="paste"),
]
