Attribute VB_Name = "CatchmentRibbon"
' What the buttons do before Python starts. Each names a function of catchment_excel.buttons.
Option Explicit

Private pressedIn As Workbook
Private chosenFiles As String

Public Sub OnNewWorkbook(control As IRibbonControl)
    If Idle() Then LaunchAnywhere "new_workbook"
End Sub

Public Sub OnExample(control As IRibbonControl)
    If Idle() Then LaunchAnywhere "example"
End Sub

Public Sub OnScanWorkbook(control As IRibbonControl)
    If Idle() Then LaunchAnywhere "scan_workbook"
End Sub

Public Sub OnForecast(control As IRibbonControl)
    If Not Ready() Then Exit Sub
    If ChooseFiles("{vba.choose_scans}", True) Then Launch "forecast"
End Sub

Public Sub OnWalking(control As IRibbonControl)
    If Not Ready() Then Exit Sub
    If ChooseFiles("{vba.choose_roads}", False) Then Launch "walking_distances"
End Sub

Public Sub OnDriving(control As IRibbonControl)
    If Not Ready() Then Exit Sub
    If ChooseFiles("{vba.choose_roads}", False) Then Launch "driving_distances"
End Sub

Public Sub OnCheckInput(control As IRibbonControl)
    If Ready() Then Launch "check_input"
End Sub

Public Sub OnSolve(control As IRibbonControl)
    If Ready() Then Launch "solve"
End Sub

Public Sub OnStop(control As IRibbonControl)
    LaunchAnywhere "stop"
End Sub

Public Sub OnResultsToFile(control As IRibbonControl)
    If Ready() Then Launch "results_to_file"
End Sub

Public Sub OnKeepCopy(control As IRibbonControl)
    If Ready() Then Launch "keep_copy"
End Sub

Public Sub OnScore(control As IRibbonControl)
    If Ready() Then Launch "score"
End Sub

Public Sub OnPractical(control As IRibbonControl)
    If Ready() Then Launch "practical"
End Sub

Public Sub OnAdopt(control As IRibbonControl)
    If Ready() Then Launch "adopt"
End Sub

Public Sub OnKeepPlan(control As IRibbonControl)
    If Ready() Then Launch "keep_plan"
End Sub

Public Sub OnCompareWithKept(control As IRibbonControl)
    If Ready() Then Launch "compare_with_kept"
End Sub

Public Sub OnCompareWithFile(control As IRibbonControl)
    If Not Ready() Then Exit Sub
    If ChooseFiles("{vba.choose_plan}", False) Then Launch "compare_with_file"
End Sub

Public Sub OnGoBack(control As IRibbonControl)
    If Ready() Then Launch "go_back"
End Sub

Public Sub OnAdvice(control As IRibbonControl)
    If Ready() Then Launch "advice"
End Sub

Public Sub OnChoose(control As IRibbonControl)
    If Ready() Then Launch "choose"
End Sub

Public Sub OnCompare(control As IRibbonControl)
    If Ready() Then Launch "compare"
End Sub

Public Sub OnScenario(control As IRibbonControl)
    If Ready() Then Launch "scenario"
End Sub

Public Sub OnHandOver(control As IRibbonControl)
    If Ready() Then Launch "hand_over"
End Sub

Public Sub OnBounds(control As IRibbonControl)
    If Ready() Then Launch "bounds"
End Sub

Public Sub OnCalendar(control As IRibbonControl)
    If Ready() Then Launch "calendar"
End Sub

Public Sub OnSurveyForm(control As IRibbonControl)
    If Ready() Then Launch "survey_form"
End Sub

Public Sub OnMergeSurveys(control As IRibbonControl)
    If Not Ready() Then Exit Sub
    If ChooseFiles("{vba.choose_forms}", True) Then Launch "merge_surveys"
End Sub

Public Sub OnPhoneLink(control As IRibbonControl)
    If Ready() Then Launch "phone_link"
End Sub

Public Sub OnPhoneMerge(control As IRibbonControl)
    If Ready() Then Launch "phone_merge"
End Sub

Public Sub OnPhoneWithdraw(control As IRibbonControl)
    If Ready() Then Launch "phone_withdraw"
End Sub

Public Sub OnSwitchLanguage(control As IRibbonControl)
    If Idle() Then LaunchAnywhere "switch_language"
End Sub

Public Sub OnHelp(control As IRibbonControl)
    LaunchAnywhere "show_help"
End Sub

' Python asks for names and paths once it runs, so that none of them passes through a command line.
Public Function CatchmentPressedIn() As String
    CatchmentPressedIn = NameIfOpen(pressedIn)
End Function

Public Function CatchmentChosenFiles() As String
    CatchmentChosenFiles = chosenFiles
End Function

Public Function CatchmentAsk(ByVal question As String, ByVal suggested As String) As String
    CatchmentAsk = InputBox(question, "Catchment", suggested)
End Function

Public Function CatchmentUserName() As String
    CatchmentUserName = Application.UserName
End Function

Public Function CatchmentChoosePostcodeList() As String
    If ChooseFiles("{vba.choose_postcodes}", False) Then CatchmentChoosePostcodeList = chosenFiles
End Function

Public Sub Launch(ByVal button As String)
    If Not Installed() Then
        Tell "{vba.not_installed}"
        Exit Sub
    End If
    On Error GoTo refused
    RunPython "import catchment_excel.buttons; catchment_excel.buttons." & button & "()"
    Exit Sub
refused:
    Tell "{vba.python_refused}" & vbLf & vbLf & Err.Description
    Application.StatusBar = False
End Sub

' xlwings reaches Excel through a workbook's window, so there has to be one.
Private Sub LaunchAnywhere(ByVal button As String)
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    Launch button
End Sub

Private Function Installed() As Boolean
    #If Mac Then
        Installed = GetConfig("INTERPRETER_MAC") <> ""
    #Else
        Installed = FileExists(GetConfig("INTERPRETER_WIN"))
    #End If
End Function

Private Function Idle() As Boolean
    Idle = CatchmentRunning() = ""
    If Not Idle Then Tell "{vba.busy}"
End Function

Private Function Ready() As Boolean
    If Not Idle() Then Exit Function
    If ActiveWorkbook Is Nothing Then
        Tell "{vba.no_workbook}"
    ElseIf BringsConfiguration(ActiveWorkbook) Then
        Tell "{vba.own_configuration}"
    Else
        Set pressedIn = ActiveWorkbook
        Ready = True
    End If
End Function

' Workbooks travel by mail. One that tries to choose the program that starts is not to be trusted.
Private Function BringsConfiguration(book As Workbook) As Boolean
    BringsConfiguration = CatchmentHasSheet(book.Name, PROJECT_NAME & ".conf")
    If BringsConfiguration Or book.Path = "" Or InStr(book.Path, "://") > 0 Then Exit Function
    BringsConfiguration = FileExists(book.Path & Application.PathSeparator & PROJECT_NAME & ".conf")
End Function

Private Function ChooseFiles(ByVal title As String, ByVal several As Boolean) As Boolean
    Dim answer As Variant
    chosenFiles = ""
    #If Mac Then
        ' GetOpenFilename cannot select several files on macOS. Cancel is an error there.
        On Error Resume Next
        chosenFiles = MacScript("set found to """"" & vbLf & _
            "repeat with chosen in ((choose file with prompt """ & title & """" & _
            IIf(several, " with multiple selections allowed", "") & ") as list)" & vbLf & _
            "set found to found & POSIX path of chosen & linefeed" & vbLf & _
            "end repeat" & vbLf & "return found")
    #Else
        answer = Application.GetOpenFilename(Title:=title, MultiSelect:=several)
        If IsArray(answer) Then
            chosenFiles = Join(answer, vbLf)
        ElseIf VarType(answer) = vbString Then
            chosenFiles = answer
        End If
    #End If
    ChooseFiles = chosenFiles <> ""
End Function

Private Sub Tell(ByVal message As String)
    MsgBox message, vbExclamation, "Catchment"
End Sub
