from django.urls import path

from labuncert.methods.views import catalogue, paste

app_name = "methods"
urlpatterns = [
    path("", catalogue.method_list, name="list"),
    path("<int:pk>/", catalogue.detail, name="detail"),
    path("paste/", paste.paste, name="paste"),
]
