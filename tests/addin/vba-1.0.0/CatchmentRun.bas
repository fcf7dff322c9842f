Attribute VB_Name = "CatchmentRun"
' Follows a run that goes on in the background. Nothing waits here: a timer reads one line a second into the
' status bar, and starts Python again once the run has ended. Excel holds timers back while a cell is being edited,
' so results never arrive in the middle of typing.
Option Explicit

Private Const MOST_SILENT_TICKS As Long = 30
Private Const HEADLINE_SECONDS As Long = 30

Private runFolder As String
Private runBook As Workbook
Private endedFolder As String
Private endedBook As Workbook
Private lastStatus As String
Private silentTicks As Long
Private headlineUntil As Date

Public Sub CatchmentWatch(ByVal folder As String, ByVal bookName As String)
    runFolder = folder
    Set runBook = Nothing
    If bookName <> "" Then Set runBook = Workbooks(bookName)
    silentTicks = 0
    After 1, "CatchmentTick"
End Sub

Public Sub CatchmentTick()
    Dim status As String
    If runFolder = "" Then Exit Sub
    status = StatusLine()
    If status = lastStatus Or status = "" Then silentTicks = silentTicks + 1 Else silentTicks = 0
    lastStatus = status
    If status <> "ended" And silentTicks < MOST_SILENT_TICKS Then
        If status <> "" Then Application.StatusBar = Left$(status, 250)
        After 1, "CatchmentTick"
    ElseIf ActiveWorkbook Is Nothing Then
        ' No workbook, or one in Protected View in front: xlwings cannot reach Excel until that changes.
        After 1, "CatchmentTick"
    Else
        endedFolder = runFolder
        Set endedBook = runBook
        runFolder = ""
        Application.StatusBar = False
        Launch "finish"
    End If
End Sub

Public Function CatchmentRunning() As String
    CatchmentRunning = runFolder
End Function

Public Function CatchmentEnded() As String
    CatchmentEnded = endedFolder
End Function

Public Function CatchmentEndedIn() As String
    CatchmentEndedIn = NameIfOpen(endedBook)
End Function

' A line in the status bar that goes away by itself.
Public Sub CatchmentSay(ByVal headline As String)
    Application.StatusBar = Left$(headline, 250)
    headlineUntil = Now + TimeSerial(0, 0, HEADLINE_SECONDS - 1)
    After HEADLINE_SECONDS, "CatchmentHush"
End Sub

Public Sub CatchmentHush()
    If runFolder = "" And Now >= headlineUntil Then Application.StatusBar = False
End Sub

' The workbook's name now, which Save As may have changed; empty once it is closed.
Public Function NameIfOpen(book As Workbook) As String
    Dim candidate As Workbook
    For Each candidate In Workbooks
        If candidate Is book Then NameIfOpen = candidate.Name
    Next candidate
End Function

Private Function StatusLine() As String
    Dim status As String
    On Error Resume Next ' The file may be being replaced; the next tick reads it.
    GetConfigFromFile runFolder & Application.PathSeparator & "status.conf", "STATUS", status
    StatusLine = status
End Function

Private Sub After(ByVal seconds As Long, ByVal macro As String)
    Application.OnTime Now + TimeSerial(0, 0, seconds), "'" & ThisWorkbook.Name & "'!" & macro
End Sub
