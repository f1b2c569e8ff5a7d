pragma ComponentBehavior: Bound
import QtQuick
import PftLab.Controls
import PftLab.Models

Sheet {
    id: sheet

    readonly property Preparation form: Lab.testing.preparation

    title: qsTr("What the draft should allow for")

    Note { text: qsTr("A condition is kept for the patient's next visit.") }
    Repeater {
        model: sheet.form.conditions

        Tick {
            required property int index
            required property string modelData

            text: modelData
            ticked: Array.from(sheet.form.known).indexOf(modelData) >= 0
            onClicked: sheet.form.toggleCondition(index)
        }
    }
    Tick { text: qsTr("Pregnant"); ticked: sheet.form.pregnant; onClicked: sheet.form.pregnant = !ticked }
    Field {
        label: qsTr("Segments to be resected, of 19")
        text: sheet.form.segments
        onEdited: sheet.form.segments = text
    }
}
