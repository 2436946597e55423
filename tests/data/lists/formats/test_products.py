"""Each product's export of two people, of whom it hides the second if it can."""

import pytest

from data.errors import DataError


def hexadecimal(text):
    return f"X'{text.encode().hex()}'"


EXPORTS = {
    "outlook": """\
稱謂,名字,中間名,姓氏,公司,部門,職稱,助理電話,商務傳真,商務電話,商務電話 2,住家電話,助理的姓名,關鍵字,私人
先生,文,,張,格致,會計室,專員,9,8,310,,7,李華,甲,FALSE
,美,淑,陳,格致,人事室,,,,320,,,,,TRUE""",
    "thunderbird": """First Name,Last Name,Display Name,Work Phone,Home Phone,Job Title,Department,Organization
文,張,文 張,310,7,專員,會計室,格致""",
    "google": """Name,Given Name,Family Name,Given Name Yomi,Phone 1 - Type,Phone 1 - Value,Phone 2 - Type,\
Phone 2 - Value,Organization 1 - Title,Organization 1 - Department
文 張,文,張,Wun,Mobile,0900000000 ::: 0900000001,* Work,310,專員,會計室""",
    "workspace": """First Name [Required],Last Name [Required],Status [READ ONLY],Work Phone,Employee Title,Department
文,張,Active,310,專員,會計室
淑美,陳,Suspended,320,,人事室""",
    "wecom": """填写须知：,,,,,,
<1>请勿修改表头,,,,,,
姓名,帐号,职务,部门,手机,座机,禁用状态
張文,u1,專員,格致科技/會計室,13800000000,310,未禁用
陳淑美,u2,,格致科技/人事室,,320,已禁用""",
    "3cx": """Number,FirstName,LastName,EmailAddress,AuthPassword,Role,Department,Disabled,DontShowExtInPHBK
310,文,張,,hunter2,<role name=users />,會計室,0,0
320,淑美,陳,,hunter2,,DEFAULT,0,1
330,,,,hunter2,,DEFAULT,0,0""",
    "freepbx": """extension,password,name,voicemail,recording,outboundcid,tech,secret
310,,張文,novm,out=Adhoc|in=Adhoc,0255500100,pjsip,hunter2
330,,,novm,,,pjsip,hunter2""",
    "freepbx contacts": """groupname,displayname,fname,lname,phone_1_number,phone_1_type,phone_2_number,phone_2_type
All,,文,張,0900000000,cell,310,work""",
    "csvde": f"""DN,objectClass,cn,displayName,telephoneNumber,ipPhone,title,userAccountControl
{hexadecimal("CN=a,OU=會計室,OU=員工,DC=x")},user,a,{hexadecimal("張文")},02-55500100,310,{hexadecimal("專員")},66048
"CN=b,DC=x",user,b,{hexadecimal("陳淑美")},320,,,66050
"CN=pc,DC=x",computer,pc,,330,,,4096""",
    "powershell": """#TYPE Selected.Microsoft.ActiveDirectory.Management.ADUser
"Name","DisplayName","Department","OfficePhone","ipPhone","Title","Enabled"
"wchang","張文","會計室","310","Microsoft.ActiveDirectory.Management.ADPropertyValueCollection","專員","True"
"schen","陳淑美","人事室","320",,,"False"
""",
    "format-table": """
Name  Department  OfficePhone  Enabled
----  ----------  -----------  -------
張文  會計室      310          True
陳淑美  人事室    320          False""",
    "graph": """{"value": [
{"userPrincipalName": "a", "displayName": "張文", "businessPhones": ["310"], "jobTitle": "專員",
 "accountEnabled": true},
{"userPrincipalName": "b", "displayName": "陳淑美", "businessPhones": ["320"], "accountEnabled": false}]}""",
    "ldapsearch": """# extended LDIF
# filter: (a very long one
 that is folded)

dn: uid=a,ou=People,dc=x
cn: 張文
sn: 張文
ou: People
ou: 會計室
telephoneNumber: 310

ref: ldap://127.0.0.1/dc=y

# search result
search: 2
result: 0 Success
control: 1.2.840.113556.1.4.319 false MAUCAQAEAA==
pagedresults: cookie=AA==
# extended LDIF

dn: uid=b,ou=People,dc=x
cn: 陳淑美
telephoneNumber: 320
nsAccountLock: TRUE

search: 3
result: 0 Success
""",
    "vcard": """BEGIN:VCARD
FN:張文
item1.X-ABLabel:_$!<Home>!$_
item1.TEL:7
item2.TEL:8
item2.X-ABLabel:傳真
TEL;TYPE=work:310
END:VCARD
BEGIN:VCARD
FN:陳淑美
CLASS:CONFIDENTIAL
TEL:320
END:VCARD""",
    "yealink": """<AnyIPPhoneDirectory><DirectoryEntry><Name>張文</Name>
<Telephone label="Mobile Number">0900000000</Telephone><Telephone label="Office Number">310</Telephone>
</DirectoryEntry></AnyIPPhoneDirectory>""",
    "yealink menus": """<YealinkIPPhoneBook><Title>格致</Title>
<Menu Name="會計室"><Unit Name="張文" Phone1="310" Phone2="0900000000" Phone3=""/></Menu></YealinkIPPhoneBook>""",
    "yealink local": """<?xml version="1.0"?><root_group><group display_name="All Contacts"/></root_group><root_contact>
<contact display_name="張文" office_number="310" mobile_number="0900000000" group_id_name="All Contacts"/>
<contact display_name="陳淑美" office_number="320" group_id_name="Blacklist"/></root_contact>""",
    "grandstream": """<AddressBook><pbgroup><id>4</id><name>會計室</name></pbgroup>
<Contact><FirstName>文</FirstName><LastName>張</LastName><JobTitle>專員</JobTitle><Group>4</Group>
<Phone type="Cell"><phonenumber>0900000000</phonenumber></Phone>
<Phone type="Work"><phonenumber>310</phonenumber><accountindex>1</accountindex></Phone></Contact></AddressBook>""",
}


@pytest.mark.parametrize("product", EXPORTS)
def test_export(read, product):
    text = EXPORTS[product]
    found = read(text)
    shown, *hidden = found.cards
    department = "會計室" * ("會計室" in text or product == "csvde")
    title = "專員" * ("專員" in text or product == "csvde")
    assert (*shown[:4], shown.listing, shown.recording) == ("張文", department, ("310",), title, "public", "")
    assert [(card.name, card.listing) for card in hidden] == [("陳淑美", "unlisted")] * ("320" in text)
    assert any("disabled, hidden or private: 陳淑美" in notice for notice in found.notices) == bool(hidden)
    assert "hunter2" not in "".join(found.notices)


def test_search_that_hit_the_servers_limit_is_refused(read):
    with pytest.raises(DataError, match="4 Size limit exceeded, so entries are missing"):
        read(EXPORTS["ldapsearch"].replace("3\nresult: 0 Success", "3\nresult: 4 Size limit exceeded"))


@pytest.mark.parametrize(
    ("attribute", "listing"),
    [
        ("msExchHideFromAddressLists: TRUE", "unlisted"),
        ("msExchHideFromAddressLists: FALSE", "public"),
        ("accountExpires: 125911584000000000", "unlisted"),
        ("accountExpires: 9223372036854775807", "public"),
        ("accountExpires: 0", "public"),
        ("shadowExpire: 1", "unlisted"),
        ("pwdAccountLockedTime: 000001010000Z", "unlisted"),
        ("pwdAccountLockedTime: 20240101000000Z", "public"),
    ],
)
def test_account_that_is_hidden_or_has_expired(read, attribute, listing):
    assert read(f"dn: cn=a\ncn: 張文\ntelephoneNumber: 310\n{attribute}\n").cards[0].listing == listing


def test_one_accounts_bad_number_does_not_refuse_the_others(read):
    found = read("dn: cn=a\ncn: 張文\ntelephoneNumber: ask\n\ndn: cn=b\ncn: 李華\ntelephoneNumber: 320\n")
    assert [card.extensions for card in found.cards] == [(), ("320",)]
    assert found.notices[0].startswith("record 1: a number of 張文 is left out")


def test_ldif_attribute_is_mapped(read):
    assert read("dn: cn=a\ncn: 張文\npager: 310\n", columns={"pager": "extension"}).cards[0].extensions == ("310",)


def test_soft_break_that_is_also_indented(read):
    text = "BEGIN:VCARD\nFN;ENCODING=QUOTED-PRINTABLE:=E5=BC=\n =B5=E6=\n=96=87\nTEL:310\nEND:VCARD\n"
    assert read(text).cards[0].name == "張文"
