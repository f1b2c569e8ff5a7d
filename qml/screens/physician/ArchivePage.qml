pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls

ColumnLayout {
    id: page

    property int shown: 0

    spacing: 0.5 * Theme.em

    Line {
        Repeater {
            model: [qsTr("The lab's studies"), qsTr("Patients and cohorts"), qsTr("Earlier results")]

            PushButton {
                required property string modelData
                required property int index

                text: modelData
                flat: true
                checked: page.shown === index
                implicitHeight: 2.2 * Theme.em
                Accessible.role: Accessible.PageTab
                onClicked: page.shown = index
            }
        }
        Spring {}
    }
    SurveyView { visible: page.shown === 0 }
    CohortView { visible: page.shown === 1 }
    ImportPage { visible: page.shown === 2 }
}
