from django.db import migrations, models
from django.db.models.functions import Length


def count_letters(apps, _):
    apps.get_model("specimens", "Specimen").objects.update(letters=Length("name"))


class Migration(migrations.Migration):
    dependencies = [("specimens", "0001_initial")]
    operations = [
        migrations.RenameField("Specimen", "label", "name"),
        migrations.AddField("Specimen", "letters", models.IntegerField(null=True)),
        migrations.RunPython(count_letters, migrations.RunPython.noop),
    ]
