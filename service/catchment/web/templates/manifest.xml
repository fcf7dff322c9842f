<?xml version="1.0" encoding="UTF-8"?>
{% macro worded(tag, key, id="") -%}
<{{ tag }} {% if id %}id="{{ id }}" {% endif %}DefaultValue="{{ words.en[key] }}">
  {%- for locale in ("nl-NL", "nl-BE") %}<{{ "bt:" if id }}Override Locale="{{ locale }}" Value="{{ words.nl[key] }}"/>{% endfor -%}
</{{ tag }}>
{%- endmacro %}
{% macro icon() -%}
<Icon>{% for size in (16, 32, 80) %}<bt:Image size="{{ size }}" resid="Icon{{ size }}"/>{% endfor %}</Icon>
{%- endmacro %}
<OfficeApp xmlns="http://schemas.microsoft.com/office/appforoffice/1.1"
           xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
           xmlns:bt="http://schemas.microsoft.com/office/officeappbasictypes/1.0"
           xsi:type="TaskPaneApp">
  <Id>{{ id }}</Id>
  <Version>{{ version }}</Version>
  <ProviderName>Catchment</ProviderName>
  <DefaultLocale>en-US</DefaultLocale>
  <DisplayName DefaultValue="Catchment"/>
  {{ worded("Description", "title") }}
  <IconUrl DefaultValue="{{ address }}/excel/icon-32.png"/>
  <HighResolutionIconUrl DefaultValue="{{ address }}/excel/icon-64.png"/>
  <SupportUrl DefaultValue="{{ address }}/"/>
  <Hosts><Host Name="Workbook"/></Hosts>
  <Requirements><Sets><Set Name="ExcelApi" MinVersion="1.7"/></Sets></Requirements>
  <DefaultSettings><SourceLocation DefaultValue="{{ address }}/excel/pane"/></DefaultSettings>
  <Permissions>ReadWriteDocument</Permissions>
  <VersionOverrides xmlns="http://schemas.microsoft.com/office/taskpaneappversionoverrides" xsi:type="VersionOverridesV1_0">
    <Hosts>
      <Host xsi:type="Workbook">
        <DesktopFormFactor>
          <ExtensionPoint xsi:type="PrimaryCommandSurface">
            <OfficeTab id="TabHome">
              <Group id="Catchment.Group">
                <Label resid="Name"/>
                {{ icon() }}
                <Control xsi:type="Button" id="Catchment.Open">
                  <Label resid="Name"/>
                  <Supertip><Title resid="Name"/><Description resid="Tip"/></Supertip>
                  {{ icon() }}
                  <Action xsi:type="ShowTaskpane"><TaskpaneId>Catchment</TaskpaneId><SourceLocation resid="Pane"/></Action>
                </Control>
              </Group>
            </OfficeTab>
          </ExtensionPoint>
        </DesktopFormFactor>
      </Host>
    </Hosts>
    <Resources>
      <bt:Images>
        {%- for size in (16, 32, 80) %}
        <bt:Image id="Icon{{ size }}" DefaultValue="{{ address }}/excel/icon-{{ size }}.png"/>
        {%- endfor %}
      </bt:Images>
      <bt:Urls><bt:Url id="Pane" DefaultValue="{{ address }}/excel/pane"/></bt:Urls>
      <bt:ShortStrings><bt:String id="Name" DefaultValue="Catchment"/></bt:ShortStrings>
      <bt:LongStrings>{{ worded("bt:String", "title", "Tip") }}</bt:LongStrings>
    </Resources>
  </VersionOverrides>
</OfficeApp>
