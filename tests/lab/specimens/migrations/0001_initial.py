from django.db import migrations, models


def seed(apps, _):
    apps.get_model("specimens", "Tag").objects.create(name="built in")


class Migration(migrations.Migration):
    operations = [
        migrations.CreateModel(
            "Tag", [("id", models.AutoField(primary_key=True)), ("name", models.TextField())]
        ),
        migrations.CreateModel(
            "Specimen",
            [
                ("id", models.BigAutoField(primary_key=True)),
                ("label", models.TextField()),
                ("mass", models.DecimalField(max_digits=15, decimal_places=9, null=True)),
                ("ratio", models.FloatField(null=True)),
                ("dry", models.BooleanField(null=True)),
                ("day", models.DateField(null=True)),
                ("weighed", models.DateTimeField(auto_now=True)),
                ("soaked", models.DurationField(null=True)),
                ("key", models.UUIDField(null=True)),
                ("photo", models.BinaryField(null=True)),
                ("readings", models.JSONField(null=True)),
                ("parent", models.ForeignKey("specimens.Specimen", models.PROTECT, null=True)),
                ("tags", models.ManyToManyField("specimens.Tag")),
            ],
        ),
        migrations.RunPython(seed, migrations.RunPython.noop),
    ]
