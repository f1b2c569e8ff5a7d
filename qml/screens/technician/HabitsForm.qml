pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// Smoking and drugs. They are kept for the next visit, and their times are asked anew.
ColumnLayout {
    id: form

    required property Habits habits

    spacing: 0.3 * Theme.em

    Line {
        Choice { label: qsTr("Smoking"); Layout.preferredWidth: 12 * Theme.em; options: form.habits.smokingAnswers; current: form.habits.smoking; onChosen: place => form.habits.smoking = place }
        Choice { label: qsTr("Last cigarette"); Layout.preferredWidth: 12 * Theme.em; options: form.habits.times; current: form.habits.lastCigarette; onChosen: place => form.habits.lastCigarette = place }
        Choice {
            label: qsTr("Add a drug")
            options: form.habits.kinds
            current: -1
            Layout.preferredWidth: 22 * Theme.em
            onChosen: place => form.habits.add(place)
        }
    }
    Listing {
        label: qsTr("Drugs")
        model: form.habits.drugs
        emptyHint: qsTr("No inhaled drug is known.")
        delegate: Entry {
            id: entry

            required property string name
            required property int time
            required property bool acts

            text: name
            verticalPadding: 0.1 * Theme.em
            ruled: false

            Mark { tone: entry.acts ? Tone.Fair : entry.time < 0 ? Tone.Open : Tone.Good }
            Cell { text: entry.name; fontSizeMode: Text.HorizontalFit; minimumPixelSize: 0.7 * Theme.em }
            Choice {
                spokenName: qsTr("Last taken: %1").arg(entry.name)
                hint: qsTr("Last taken")
                options: form.habits.times
                current: entry.time
                Layout.fillWidth: false
                Layout.preferredWidth: 11 * Theme.em
                onChosen: place => form.habits.setTime(entry.index, place)
            }
            PushButton { text: qsTr("Remove"); flat: true; onClicked: form.habits.remove(entry.index) }
        }
    }
}
