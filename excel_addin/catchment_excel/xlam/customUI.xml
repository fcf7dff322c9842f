<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui" onLoad="CatchmentLanguages.OnRibbonLoad">
  <ribbon>
    <tabs>
      <tab id="catchmentTab" label="{ribbon.tab}" getVisible="CatchmentLanguages.OnTabVisible">
        <group id="catchmentGroupStart" label="{ribbon.group_start}">
          <button id="catchmentNewWorkbook" label="{ribbon.new_workbook}" size="large" imageMso="FileNew"
                  onAction="CatchmentRibbon.OnNewWorkbook"
                  supertip="{ribbon.new_workbook.tip}"/>
          <button id="catchmentExample" label="{ribbon.example}" size="normal" imageMso="FileOpen"
                  onAction="CatchmentRibbon.OnExample"
                  supertip="{ribbon.example.tip}"/>
          <menu id="catchmentData" label="{ribbon.data}" size="normal" imageMso="ImportTextFile">
            <button id="catchmentScanWorkbook" label="{ribbon.scan_workbook}"
                    onAction="CatchmentRibbon.OnScanWorkbook"
                    supertip="{ribbon.scan_workbook.tip}"/>
            <button id="catchmentForecast" label="{ribbon.forecast}"
                    onAction="CatchmentRibbon.OnForecast"
                    supertip="{ribbon.forecast.tip}"/>
            <button id="catchmentWalking" label="{ribbon.walking}"
                    onAction="CatchmentRibbon.OnWalking"
                    supertip="{ribbon.walking.tip}"/>
            <button id="catchmentDriving" label="{ribbon.driving}"
                    onAction="CatchmentRibbon.OnDriving"
                    supertip="{ribbon.driving.tip}"/>
          </menu>
        </group>
        <group id="catchmentGroupPlan" label="{ribbon.group_plan}">
          <button id="catchmentCheckInput" label="{ribbon.check_input}" size="large" imageMso="Spelling"
                  onAction="CatchmentRibbon.OnCheckInput"
                  supertip="{ribbon.check_input.tip}"/>
          <button id="catchmentSolve" label="{ribbon.solve}" size="large" imageMso="MacroPlay"
                  onAction="CatchmentRibbon.OnSolve"
                  supertip="{ribbon.solve.tip}"/>
          <button id="catchmentStop" label="{ribbon.stop}" size="large" imageMso="CancelRequest"
                  onAction="CatchmentRibbon.OnStop"
                  supertip="{ribbon.stop.tip}"/>
          <button id="catchmentPractical" label="{ribbon.practical}" size="normal" imageMso="MacroPlay"
                  onAction="CatchmentRibbon.OnPractical"
                  supertip="{ribbon.practical.tip}"/>
          <button id="catchmentResultsToFile" label="{ribbon.results_to_file}" size="normal" imageMso="FileSaveAs"
                  onAction="CatchmentRibbon.OnResultsToFile"
                  supertip="{ribbon.results_to_file.tip}"/>
          <button id="catchmentScore" label="{ribbon.score}" size="normal" imageMso="CalculateNow"
                  onAction="CatchmentRibbon.OnScore"
                  supertip="{ribbon.score.tip}"/>
        </group>
        <group id="catchmentGroupResult" label="{ribbon.group_result}">
          <button id="catchmentAdopt" label="{ribbon.adopt}" size="large" imageMso="AcceptInvitation"
                  onAction="CatchmentRibbon.OnAdopt"
                  supertip="{ribbon.adopt.tip}"/>
          <button id="catchmentKeepCopy" label="{ribbon.keep_copy}" size="normal" imageMso="Copy"
                  onAction="CatchmentRibbon.OnKeepCopy"
                  supertip="{ribbon.keep_copy.tip}"/>
          <menu id="catchmentKeptPlans" label="{ribbon.kept_plans}" size="normal" imageMso="FileSave">
            <button id="catchmentKeepPlan" label="{ribbon.keep_plan}"
                    onAction="CatchmentRibbon.OnKeepPlan"
                    supertip="{ribbon.keep_plan.tip}"/>
            <button id="catchmentCompareWithKept" label="{ribbon.compare_with_kept}"
                    onAction="CatchmentRibbon.OnCompareWithKept"
                    supertip="{ribbon.compare_with_kept.tip}"/>
            <button id="catchmentCompareWithFile" label="{ribbon.compare_with_file}"
                    onAction="CatchmentRibbon.OnCompareWithFile"
                    supertip="{ribbon.compare_with_file.tip}"/>
            <button id="catchmentGoBack" label="{ribbon.go_back}"
                    onAction="CatchmentRibbon.OnGoBack"
                    supertip="{ribbon.go_back.tip}"/>
          </menu>
          <button id="catchmentHandOver" label="{ribbon.hand_over}" size="normal" imageMso="FilePrint"
                  onAction="CatchmentRibbon.OnHandOver"
                  supertip="{ribbon.hand_over.tip}"/>
        </group>
        <group id="catchmentGroupStudy" label="{ribbon.group_study}">
          <button id="catchmentAdvice" label="{ribbon.advice}" size="normal" imageMso="ResearchPane"
                  onAction="CatchmentRibbon.OnAdvice"
                  supertip="{ribbon.advice.tip}"/>
          <button id="catchmentChoose" label="{ribbon.choose}" size="normal" imageMso="Filter"
                  onAction="CatchmentRibbon.OnChoose"
                  supertip="{ribbon.choose.tip}"/>
          <button id="catchmentCompare" label="{ribbon.compare}" size="normal" imageMso="WindowSideBySide"
                  onAction="CatchmentRibbon.OnCompare"
                  supertip="{ribbon.compare.tip}"/>
          <button id="catchmentScenario" label="{ribbon.scenario}" size="normal" imageMso="FileOpen"
                  onAction="CatchmentRibbon.OnScenario"
                  supertip="{ribbon.scenario.tip}"/>
          <button id="catchmentBounds" label="{ribbon.bounds}" size="normal" imageMso="AutoSum"
                  onAction="CatchmentRibbon.OnBounds"
                  supertip="{ribbon.bounds.tip}"/>
          <button id="catchmentCalendar" label="{ribbon.calendar}" size="normal" imageMso="DateAndTimeInsert"
                  onAction="CatchmentRibbon.OnCalendar"
                  supertip="{ribbon.calendar.tip}"/>
        </group>
        <group id="catchmentGroupSurvey" label="{ribbon.group_survey}">
          <button id="catchmentSurveyForm" label="{ribbon.survey_form}" size="normal" imageMso="TableInsert"
                  onAction="CatchmentRibbon.OnSurveyForm"
                  supertip="{ribbon.survey_form.tip}"/>
          <button id="catchmentMergeSurveys" label="{ribbon.merge_surveys}" size="normal" imageMso="Consolidate"
                  onAction="CatchmentRibbon.OnMergeSurveys"
                  supertip="{ribbon.merge_surveys.tip}"/>
          <menu id="catchmentPhone" label="{ribbon.phone}" size="normal" imageMso="HyperlinkInsert">
            <button id="catchmentPhoneLink" label="{ribbon.phone_link}"
                    onAction="CatchmentRibbon.OnPhoneLink"
                    supertip="{ribbon.phone_link.tip}"/>
            <button id="catchmentPhoneMerge" label="{ribbon.phone_merge}"
                    onAction="CatchmentRibbon.OnPhoneMerge"
                    supertip="{ribbon.phone_merge.tip}"/>
            <button id="catchmentPhoneWithdraw" label="{ribbon.phone_withdraw}"
                    onAction="CatchmentRibbon.OnPhoneWithdraw"
                    supertip="{ribbon.phone_withdraw.tip}"/>
          </menu>
        </group>
        <group id="catchmentGroupAbout" label="{ribbon.group_about}">
          <button id="catchmentHelp" label="{ribbon.help}" size="large" imageMso="Help"
                  onAction="CatchmentRibbon.OnHelp"
                  supertip="{ribbon.help.tip}"/>
          <button id="catchmentLanguage" label="{ribbon.language}" size="normal" imageMso="SetLanguage"
                  onAction="CatchmentRibbon.OnSwitchLanguage"
                  supertip="{ribbon.language.tip}"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
