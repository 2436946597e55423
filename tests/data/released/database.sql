BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE calls (
	id TEXT NOT NULL, 
	started_at DATETIME NOT NULL, 
	duration FLOAT NOT NULL, 
	outcome TEXT NOT NULL, 
	name TEXT, 
	department TEXT, 
	extension TEXT, 
	confidence FLOAT, 
	confirmed BOOLEAN NOT NULL, 
	caller TEXT NOT NULL, 
	node TEXT NOT NULL, 
	detail TEXT NOT NULL, 
	CONSTRAINT pk_calls PRIMARY KEY (id)
);
CREATE TABLE changes (
	revision INTEGER NOT NULL, 
	made_at DATETIME NOT NULL, 
	description TEXT NOT NULL, 
	undo JSON NOT NULL, 
	CONSTRAINT pk_changes PRIMARY KEY (revision)
);
INSERT INTO "changes" VALUES(1,'2026-12-20 07:21:18.175626','import first.csv','{"entries": {"keys": [1, 2, 3, 4, 5], "rows": []}, "departments": {"keys": ["資訊工程學系", "格致公司/研發部", "人事室", "註冊組"], "rows": []}}');
INSERT INTO "changes" VALUES(2,'2026-12-20 07:21:18.200995','edit 何靜宜 (人事室, 301)','{"entries": {"keys": [5], "rows": [{"name": "何靜宜", "department": "人事室", "extensions": ["301"], "title": "專員", "aliases": [], "reading": "", "related": [], "kind": "", "listing": "public", "recording": "", "id": 5, "corrected_from": {}, "added_by_hand": false, "removed_by_hand": false}]}, "departments": {"keys": [], "rows": []}}');
INSERT INTO "changes" VALUES(3,'2026-12-20 07:21:18.211107','edit 李? (資訊工程學系, 102)','{"entries": {"keys": [2], "rows": [{"name": "李?", "department": "資訊工程學系", "extensions": ["102"], "title": "", "aliases": [], "reading": "", "related": [], "kind": "", "listing": "public", "recording": "", "id": 2, "corrected_from": {}, "added_by_hand": false, "removed_by_hand": false}]}, "departments": {"keys": [], "rows": []}}');
INSERT INTO "changes" VALUES(4,'2026-12-20 07:21:18.223729','add 總機 (9)','{"entries": {"keys": [6], "rows": []}, "departments": {"keys": [], "rows": []}}');
INSERT INTO "changes" VALUES(5,'2026-12-20 07:21:18.231245','remove 陳怡君 (註冊組, 201)','{"entries": {"keys": [3], "rows": [{"name": "陳怡君", "department": "註冊組", "extensions": ["201"], "title": "組員", "aliases": [], "reading": "", "related": [], "kind": "", "listing": "public", "recording": "", "id": 3, "corrected_from": {}, "added_by_hand": false, "removed_by_hand": false}]}, "departments": {"keys": [], "rows": []}}');
INSERT INTO "changes" VALUES(6,'2026-12-20 07:21:18.240744','edit the department 資訊工程學系','{"entries": {"keys": [], "rows": []}, "departments": {"keys": ["資訊工程學系"], "rows": [{"name": "資訊工程學系", "aliases": [], "reading": "", "corrected_from": {}}]}}');
INSERT INTO "changes" VALUES(7,'2026-12-20 07:21:18.252114','import second.csv','{"entries": {"keys": [1], "rows": [{"name": "王小明", "department": "資訊工程學系", "extensions": ["101"], "title": "教授", "aliases": [], "reading": "", "related": [], "kind": "", "listing": "public", "recording": "", "id": 1, "corrected_from": {}, "added_by_hand": false, "removed_by_hand": false}, {"name": "何靜宜", "department": "人事室", "extensions": ["301"], "title": "專員", "aliases": [], "reading": "", "related": [], "kind": "", "listing": "unlisted", "recording": "", "id": 5, "corrected_from": {"listing": "public"}, "added_by_hand": false, "removed_by_hand": false}]}, "departments": {"keys": [], "rows": []}}');
CREATE TABLE departments (
	name TEXT NOT NULL, 
	aliases JSON NOT NULL, 
	reading TEXT NOT NULL, 
	corrected_from JSON NOT NULL, 
	CONSTRAINT pk_departments PRIMARY KEY (name)
);
INSERT INTO "departments" VALUES('資訊工程學系','["資工系"]','','{"aliases": []}');
INSERT INTO "departments" VALUES('格致公司/研發部','[]','','{}');
INSERT INTO "departments" VALUES('人事室','[]','','{}');
INSERT INTO "departments" VALUES('註冊組','[]','','{}');
CREATE TABLE directory_state (
	id INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	next_entry_id INTEGER NOT NULL, 
	CONSTRAINT pk_directory_state PRIMARY KEY (id), 
	CONSTRAINT ck_directory_state_one_row CHECK (id = 1)
);
INSERT INTO "directory_state" VALUES(1,7,7);
CREATE TABLE entries (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	department TEXT, 
	extensions JSON NOT NULL, 
	title TEXT NOT NULL, 
	aliases JSON NOT NULL, 
	reading TEXT NOT NULL, 
	related JSON NOT NULL, 
	kind TEXT NOT NULL, 
	listing TEXT NOT NULL, 
	recording TEXT NOT NULL, 
	corrected_from JSON NOT NULL, 
	added_by_hand BOOLEAN NOT NULL, 
	removed_by_hand BOOLEAN NOT NULL, 
	CONSTRAINT pk_entries PRIMARY KEY (id), 
	CONSTRAINT fk_entries_departments FOREIGN KEY(department) REFERENCES departments (name)
);
INSERT INTO "entries" VALUES(1,'王小明','資訊工程學系','["111"]','教授','[]','','[]','','public','','{}',0,0);
INSERT INTO "entries" VALUES(2,'李堃','資訊工程學系','["102"]','','[]','','[]','','transfer_only','','{"name": "李?", "listing": "public"}',0,0);
INSERT INTO "entries" VALUES(3,'陳怡君','註冊組','["201"]','組員','[]','','[]','','public','','{}',0,1);
INSERT INTO "entries" VALUES(4,'組長張文華','格致公司/研發部','["401"]','','[]','','[]','','public','','{}',0,0);
INSERT INTO "entries" VALUES(6,'總機',NULL,'["9"]','','[]','','[]','','public','','{"extensions": []}',1,0);
CREATE TABLE recordings (
	call_id TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	samples BLOB NOT NULL, 
	CONSTRAINT pk_recordings PRIMARY KEY (call_id, number), 
	CONSTRAINT fk_recordings_turns FOREIGN KEY(call_id, number) REFERENCES turns (call_id, number) ON DELETE CASCADE
);
CREATE TABLE turns (
	call_id TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	heard TEXT NOT NULL, 
	prompt TEXT NOT NULL, 
	decision TEXT, 
	candidates JSON NOT NULL, 
	at FLOAT NOT NULL, 
	reply_delay FLOAT, 
	CONSTRAINT pk_turns PRIMARY KEY (call_id, number), 
	CONSTRAINT fk_turns_calls FOREIGN KEY(call_id) REFERENCES calls (id) ON DELETE CASCADE
);
CREATE INDEX ix_calls_started_at ON calls (started_at);
CREATE INDEX ix_entries_department ON entries (department);
COMMIT;
